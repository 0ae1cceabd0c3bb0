"""The command `wa`."""
