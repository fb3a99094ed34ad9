"""Who is fit to assess: training, cover, declarations, and the rules that sign-off asks about."""
