"""CSV files, xlsx workbooks and DataFrames as a source.

A table is read in stages, and each knows only what the one before it gives:

1. ``text`` and ``xlsx`` turn a file into a ``Sheet``: rows of cells, as text.
2. ``header`` finds the header and the data among those rows, which makes a ``Table`` of named columns.
   ``data_frames`` makes a ``Table`` directly.
3. ``time_columns`` gives each row its time, which makes a ``TimedTable``. It reads the times as they are written,
   ``zone_choice`` settles their zone from the cells, the header and the ``notes``, and ``utc_times`` applies it.
4. ``table_series`` splits that into series, with the units and places that the table states.
5. ``table_source`` joins the series of all tables on time, and ``sites`` places them.

Tables without times, such as sites and power curves, go from stage 1 to ``plain``.
"""
