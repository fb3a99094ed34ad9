"""Deal sheets in the upload workflow, and their back-fills."""
