"""The workbook and the plans of Xiamen Airlines' typhoon contest; see `docs/contest-formats.md`."""
