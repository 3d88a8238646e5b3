"""Sources that wrap a source and change its slabs as they stream."""
