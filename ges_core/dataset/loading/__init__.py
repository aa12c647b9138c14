"""From a folder or a workbook to validated records."""
