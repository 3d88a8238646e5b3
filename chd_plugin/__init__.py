"""The QGIS shell: parameters in, layers out, and no numerics."""
