"""The `recover` command. Whatever is slow to import is imported when a command needs it."""
