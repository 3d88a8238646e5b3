"""Grid files as a source: the CF conventions, written once above the back ends."""
