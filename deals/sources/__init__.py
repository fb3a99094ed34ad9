"""Companies, their affiliations, and the sources that report."""
