from halfwidth.sections import validate
from halfwidth.ui import display, shell, validation

shell.open_page("Validate", "Does the model match the real system, or theory?")
if shell.data(suited=("mm1", "designs", "staffing")):
    display.section(validate.SECTION, below=validation.inputs)
