"""A pytest plugin: whole desks started by `spotdesk up`, and a browser to visit them."""
