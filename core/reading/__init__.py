"""From files to a source. Nothing outside this package knows an input's format."""
