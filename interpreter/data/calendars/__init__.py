"""The days on which exchanges open, and the clocks that they keep."""

from .clocks import zone_of
from .exchanges import Exchange, exchange

__all__ = ["Exchange", "exchange", "zone_of"]
