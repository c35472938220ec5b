"""The study file: its schema and its readers."""

from isorisk.study.study import Study

__all__ = ["Study"]
