"""The sampling method of Majid's thesis (2023): estimate the CHD from a few well-chosen correlations.

``loop`` is the place to start. It asks one of the ``samplers`` for distances, has a ``probe`` measure the correlations
there, gives them to the ``fit``, and ends by one of the rules in ``stopping``. ``experiment`` compares the samplers on
the correlations of a ``synthetic_probe``, and ``scores`` sums that up.
"""
