"""One module or folder a command, named as the command is."""
