"""A workbook that is a whole study."""
