"""Quantities are exact decimals, so that 0.1 and 0.2 fill a truck of 0.3 and no more."""

from decimal import ROUND_DOWN, Decimal

# Nine decimals and a thousand million units keep any two loads, scaled to whole numbers, within 64 bits.
MAX_DECIMALS = 9
MAX_QUANTITY = Decimal(10**9)


def exact(value: Decimal | float | str) -> Decimal:
    """The quantity that a finite number stands for, without trailing zeros.

    A float counts to the 15 digits that a spreadsheet shows. Decimals past the ninth are cut, not rounded,
    so that three orders of 2/3 still fit a truck of 2.
    """
    number = Decimal(f"{value:.15g}" if isinstance(value, float) else value)
    if number == int(number):
        return Decimal(int(number))
    cut = number.quantize(Decimal(1).scaleb(-MAX_DECIMALS), ROUND_DOWN)
    return Decimal(int(cut)) if cut == int(cut) else cut.normalize()


def decimals(quantity: Decimal) -> int:
    """How many digits follow the decimal point."""
    return max(0, -int(quantity.normalize().as_tuple().exponent))


def plain_number(quantity: Decimal) -> int | float:
    """A quantity as a JSON or spreadsheet number."""
    return int(quantity) if quantity == int(quantity) else float(quantity)
