"""The formula language: parsed here, and never evaluated as Python."""
