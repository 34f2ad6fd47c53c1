"""Files as people save them, to and from the model."""
