"""What the records show for each paragraph. No count quotes typed text, so none names a source or a complainant."""
