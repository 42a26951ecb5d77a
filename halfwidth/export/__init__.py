"""Files to take away: tables, the workbook and the report."""
