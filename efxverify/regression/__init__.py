"""Finding faults in an implementation, ours or anyone's, and proving that ours has none at small sizes."""
