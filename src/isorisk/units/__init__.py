"""Units stop here: everything above works in plain SI numbers, with frequencies per year."""
