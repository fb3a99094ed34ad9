"""An invented desk, made through the real actions."""
