"""IMAP mailboxes, whose e-mail the worker brings to the inbox."""
