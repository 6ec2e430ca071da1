"""Other systems' files, a module for each format."""
