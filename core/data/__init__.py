"""From files to places and slabs of prepared values. Nothing outside knows a file format."""
