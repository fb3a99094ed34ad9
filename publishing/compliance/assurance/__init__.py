"""The assurance report: one description of a period, shown as a page, a PDF and JSON."""
