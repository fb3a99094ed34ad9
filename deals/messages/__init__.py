"""The inbox: chat and e-mail as they arrived, the inputs read from them, and what became of each."""
