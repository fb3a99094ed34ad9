"""Pages and routes for freezes: signing one by its exceptions, and what subscribers see of postings."""
