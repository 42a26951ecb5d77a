"""The analyses, a module for each page: settings -> analysis -> chart -> sentence."""
