"""Bytes in and out: paths, streams, encodings, and how large they may be."""
