"""The workbook's columns: their headers, the model's fields that they fill, and what they mean."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from engine.reading import values
from engine.reading.cells import Cell


class Kind(Enum):
    """What a column holds."""

    TEXT = auto()
    NUMBER = auto()
    QUANTITY = auto()
    COUNT = auto()
    COORDINATE = auto()
    TIME = auto()
    MINUTES = auto()
    HOURS = auto()
    MODE = auto()
    PRIORITY = auto()
    YES_NO = auto()


@dataclass(frozen=True)
class Column:
    """`field` is the model's attribute, except that x, y, latitude and longitude together make `position`."""

    header: str
    field: str
    kind: Kind
    meaning: str
    required: bool = False
    units: str = ""  # a pattern for the unit that may follow a number

    def parse(self, cell: Cell, mark: str = ".") -> Any:
        """The value of a cell that is not blank. Raises CellError. `mark` is the decimal mark, as in `values`."""
        match self.kind:
            case Kind.TEXT:
                return values.parse_text(cell)
            case Kind.NUMBER:
                return values.parse_number(cell, mark, self.units)
            case Kind.QUANTITY:
                return values.parse_quantity(cell, mark, self.units)
            case Kind.COUNT:
                return values.parse_count(cell, mark, self.units)
            case Kind.COORDINATE:
                return values.parse_coordinate(cell)
            case Kind.TIME:
                return values.parse_time(cell)
            case Kind.MINUTES | Kind.HOURS:
                return values.parse_duration(cell, mark, 60 if self.kind is Kind.HOURS else 1)
            case Kind.MODE:
                return values.parse_mode(cell)
            case Kind.PRIORITY:
                return values.parse_priority(cell, mark)
        return values.parse_yes_no(cell)


_PALLETS = "pallets?|plts?|pals?|units?"
_LOOKED_UP = "Printed for the driver, and looked up if the site has no position."

SITE_COLUMNS = (
    Column("ID", "id", Kind.TEXT, "A short name, used once in this sheet.", required=True),
    Column("Name", "name", Kind.TEXT, "The name shown on the map and the drivers' pages."),
    Column("Latitude", "latitude", Kind.COORDINATE, "Degrees north, such as 52.48. Or give X and Y instead."),
    Column("Longitude", "longitude", Kind.COORDINATE, "Degrees east, such as -1.89. Or give X and Y instead."),
    Column("X", "x", Kind.COORDINATE, "Kilometres on a plane, in place of Latitude and Longitude."),
    Column("Y", "y", Kind.COORDINATE, "Kilometres on a plane, in place of Latitude and Longitude."),
    Column("Address", "address", Kind.TEXT, _LOOKED_UP),
    Column("Postcode", "postcode", Kind.TEXT, _LOOKED_UP),
    Column("City", "city", Kind.TEXT, _LOOKED_UP),
    Column("Country", "country", Kind.TEXT, _LOOKED_UP),
    Column("Opens", "opens", Kind.TIME, "The earliest that work may start here, such as 08:00."),
    Column("Closes", "closes", Kind.TIME, "The latest that work may start here. Before Opens means the next day."),
    Column("Stop minutes", "stop_minutes", Kind.MINUTES, "Time taken once at every stop here."),
    Column("Minutes per unit", "minutes_per_unit", Kind.MINUTES, "Time added for each unit loaded or unloaded."),
    Column("Notes", "notes", Kind.TEXT, "Printed for the driver."),
)
HUB_COLUMNS = (
    *SITE_COLUMNS[:-1],
    Column("Cut-off", "cut_off", Kind.TIME, "When collections must be back. Blank: the planner chooses."),
    Column("Transfer minutes", "transfer_minutes", Kind.MINUTES, "From the last collection's return to loading."),
    Column("Handling cost", "handling_cost", Kind.NUMBER, "Cost of each unit that passes through."),
    Column("Fixed cost", "fixed_cost", Kind.NUMBER, "Cost for the day if the hub is used at all."),
    SITE_COLUMNS[-1],
)
ORDER_COLUMNS = (
    Column("ID", "id", Kind.TEXT, "The order's number. Blank: O1, O2 and so on."),
    Column("Supplier", "supplier", Kind.TEXT, "The supplier's ID or Name.", required=True),
    Column("Customer", "customer", Kind.TEXT, "The customer's ID or Name.", required=True),
    Column("Quantity", "quantity", Kind.QUANTITY, "In the same unit as Capacity.", required=True, units=_PALLETS),
    Column("Weight", "weight", Kind.NUMBER, "Of the whole order, in the same unit as Max weight.", units="kgs?"),
    Column("Mode", "mode", Kind.MODE, "direct or hub. Blank: the planner chooses."),
    Column("Hub", "hub", Kind.TEXT, "The hub to use if the order goes through one. Blank: any."),
    Column("Priority", "priority", Kind.PRIORITY, "Higher goes first when not all orders fit. Blank: 0."),
    Column("Notes", "notes", Kind.TEXT, "Printed for the driver."),
)
VEHICLE_COLUMNS = (
    Column("Type", "type", Kind.TEXT, "A name for this kind of truck.", required=True),
    Column("Capacity", "capacity", Kind.QUANTITY, "In the same unit as Quantity.", required=True, units=_PALLETS),
    Column("Max weight", "max_weight", Kind.NUMBER, "The heaviest load. Blank: no limit.", units="kgs?"),
    Column("Base", "base", Kind.TEXT, "A supplier's or hub's ID. Blank: at every base."),
    Column("Count", "count", Kind.COUNT, "Trucks of this row at one base. Blank: as many as needed."),
    Column("Cost per km", "cost_per_km", Kind.NUMBER, "Blank: 1.", units="/ ?km"),
    Column("Cost per trip", "cost_per_trip", Kind.NUMBER, "Blank: 0."),
    Column("From", "available_from", Kind.TIME, "The earliest start of a trip."),
    Column("Until", "available_until", Kind.TIME, "The latest return. Before From means the next day."),
    Column("Max hours", "max_hours", Kind.HOURS, "The longest trip, waiting included. Blank: no limit."),
)
SETTINGS = (
    Column("Speed", "speed", Kind.NUMBER, "Average km/h, where there is no Minutes sheet.", units="km ?/? ?h|kph"),
    Column("Road factor", "road_factor", Kind.NUMBER, "Road km for each straight km between Latitudes and Longitudes."),
    Column("Split orders", "split_orders", Kind.YES_NO, "Whether a hub order may be divided among trucks."),
    Column("Day starts", "day_starts", Kind.TIME, "The preferred first departure where no rule sets one."),
    Column("Unit", "unit", Kind.TEXT, "What Quantity and Capacity count. Only a label."),
    Column("Truck height", "truck_height", Kind.NUMBER, "Metres. With a map, lower bridges are avoided.", units="m"),
    Column(
        "Truck weight", "truck_weight", Kind.NUMBER, "Tonnes, loaded. With a map, weaker roads are avoided.", units="t"
    ),
    Column("Time factor", "time_factor", Kind.NUMBER, "A map's driving times are for empty roads. 1.2 adds a fifth."),
)
TABLES = {
    "Suppliers": SITE_COLUMNS,
    "Customers": SITE_COLUMNS,
    "Hubs": HUB_COLUMNS,
    "Orders": ORDER_COLUMNS,
    "Vehicles": VEHICLE_COLUMNS,
}
