"""What every page and API route shares: refusals, form fields, template filters."""
