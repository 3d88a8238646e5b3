"""The Correlation Halving Distance (CHD) at chosen origins.

``points`` is the place to start. It reads each origin's correlation field and hands it to ``assessment``, which runs
one of the ``estimators`` on it and then the ``circle_checks``. Beside the thesis's samplers, the estimators are
``exact`` and ``ring_search``. ``results`` holds what is found for one origin, and ``summary`` sums up many.
"""
