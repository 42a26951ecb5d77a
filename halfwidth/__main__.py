import sys

from halfwidth.cli import main

sys.exit(main())
