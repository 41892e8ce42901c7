"""The day to be planned. Times are minutes after midnight of the plan's day; None is a blank cell."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MINUTES_PER_DAY = 1440


class Mode(StrEnum):
    """The way an order travels."""

    DIRECT = "direct"
    HUB = "hub"


class Point(NamedTuple):
    """Kilometres on a plane or, in a geographic problem, longitude (x) and latitude (y) in degrees."""

    x: float
    y: float

    @property
    def spot(self) -> str:
        """How tables of roads name this position."""
        return f"{self.x:.6f},{self.y:.6f}"


class Precision(StrEnum):
    """How exact a position is that the workbook did not give."""

    ADDRESS = "address"
    STREET = "street"
    POSTCODE = "postcode"
    TOWN = "town"
    CHOSEN = "chosen"


@dataclass(frozen=True, kw_only=True)
class Match:
    """A position found for the `whereabouts` of a site, or chosen for it in place of the one `given`."""

    position: Point
    precision: Precision
    whereabouts: str = ""
    given: Point | None = None


class Hours(NamedTuple):
    """A span of the plan's day. It begins at midnight at the earliest, and `last` may be infinite."""

    first: float
    last: float

    @classmethod
    def between(cls, first: float | None, last: float | None) -> Hours:
        """An end before the beginning means the next day."""
        begins = first or 0.0
        ends = math.inf if last is None else last
        return cls(begins, ends + MINUTES_PER_DAY if ends < begins else ends)


@dataclass(frozen=True, kw_only=True)
class Site:
    """A supplier or a customer."""

    id: str
    name: str = ""
    position: Point | None = None
    address: str = ""
    postcode: str = ""
    city: str = ""
    country: str = ""
    opens: float | None = None
    closes: float | None = None
    stop_minutes: float = 0.0
    minutes_per_unit: float = 0.0
    notes: str = ""
    match: Match | None = None

    @cached_property
    def spot(self) -> str:
        """How tables of roads name the site: by its position, so that a moved site never keeps its old distances."""
        return self.position.spot if self.position else ""

    @property
    def whereabouts(self) -> str:
        """The postal address; empty if there is nothing to look up."""
        known = [part for part in (self.address, self.postcode, self.city) if part]
        return ", ".join(filter(None, [*known, self.country])) if known else ""

    @property
    def precision(self) -> Precision | None:
        """None for a position that was given, or typed over a match."""
        return self.match.precision if self.match and self.match.position == self.position else None

    @cached_property
    def hours(self) -> Hours:
        """When work may start here."""
        return Hours.between(self.opens, self.closes)

    @property
    def label(self) -> str:
        """How messages name the site."""
        return f"{self.name} ({self.id})" if self.name and self.name != self.id else self.id

    def work_minutes(self, quantity: Decimal) -> float:
        """How long one stop takes."""
        return self.stop_minutes + self.minutes_per_unit * float(quantity)


@dataclass(frozen=True, kw_only=True)
class Hub(Site):
    """A cross-dock. `placed` says that Milkrun, not the user, chose its position."""

    cut_off: float | None = None
    transfer_minutes: float = 0.0
    handling_cost: float = 0.0
    fixed_cost: float = 0.0
    placed: bool = False

    @property
    def deadline(self) -> float:
        """When the last collection must be back: the earlier of Cut-off and Closes."""
        return min(Hours.between(self.opens, self.cut_off).last, self.hours.last)


@dataclass(frozen=True, kw_only=True)
class Order:
    """Goods from one supplier to one customer. `hub` says which hub to use if the order goes through one."""

    id: str
    supplier: str
    customer: str
    quantity: Decimal
    weight: float = 0.0
    mode: Mode | None = None
    hub: str | None = None
    priority: float = 0.0
    notes: str = ""

    def weight_of(self, quantity: Decimal) -> float:
        """The weight of a piece of this order."""
        return self.weight * float(quantity) / float(self.quantity) if self.weight and self.quantity else 0.0


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A row of the Vehicles sheet: a truck type at one base or, with no `base`, at every base."""

    type: str
    capacity: Decimal
    max_weight: float | None = None
    base: str | None = None
    count: int | None = None
    cost_per_km: float = 1.0
    cost_per_trip: float = 0.0
    available_from: float | None = None
    available_until: float | None = None
    max_hours: float | None = None

    @cached_property
    def shift(self) -> Hours:
        """The span in which a whole trip must lie."""
        return Hours.between(self.available_from, self.available_until)

    @property
    def weight_limit(self) -> float:
        """Max weight, infinite when blank."""
        return math.inf if self.max_weight is None else self.max_weight

    @property
    def max_minutes(self) -> float:
        """Max hours in minutes, infinite when blank."""
        return math.inf if self.max_hours is None else self.max_hours * 60

    def takes(self, order: Order) -> bool:
        """Whether the whole order fits on an empty truck."""
        return order.quantity <= self.capacity and order.weight <= self.weight_limit


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The Settings sheet."""

    speed: float = 50.0
    road_factor: float = 1.3
    split_orders: bool = True
    day_starts: float = 360.0
    unit: str = "pallets"
    truck_height: float = 4.0  # metres
    truck_weight: float = 18.0  # tonnes, loaded
    time_factor: float = 1.0  # on the driving times of a map


@dataclass(frozen=True, eq=False)
class TravelTable:
    """A Distances or Minutes sheet as given: row = from, column = to, NaN where a cell is blank."""

    ids: tuple[str, ...]
    values: NDArray[np.float64] = field(repr=False)

    @cached_property
    def _index(self) -> dict[str, int]:
        return {site: row for row, site in enumerate(self.ids)}

    @cached_property
    def _filled(self) -> NDArray[np.float64]:
        """Every pair, plus a last row and column with no roads that stand for sites not in the table."""
        both_ways = np.where(np.isnan(self.values), self.values.T, self.values)
        np.fill_diagonal(both_ways, np.nan_to_num(both_ways.diagonal()))
        return np.pad(np.where(np.isnan(both_ways), np.inf, both_ways), (0, 1), constant_values=np.inf)

    def between(self, origin: str, destination: str) -> float:
        """One leg. A pair given in one direction holds for both; one given in neither is infinite."""
        return float(self._filled[self._index.get(origin, -1), self._index.get(destination, -1)])

    def block(self, origins: list[str], destinations: list[str]) -> NDArray[np.float64]:
        """`between` for every origin and destination."""
        rows, columns = ([self._index.get(site, -1) for site in sites] for sites in (origins, destinations))
        return self._filled[np.ix_(rows, columns)]

    def __contains__(self, site: str) -> bool:
        return site in self._index

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, TravelTable)
            and self.ids == other.ids
            and np.array_equal(self.values, other.values, equal_nan=True)
        )

    def __hash__(self) -> int:
        return hash(self.ids)


@dataclass(frozen=True, kw_only=True)
class Unreached:
    """A position with no distances. `cause` goes on from a site's name: "is outside the map"."""

    spot: str
    cause: str


NO_LEGS = TravelTable((), np.zeros((0, 0)))


@lru_cache(maxsize=2)
def _times(table: TravelTable, factor: float) -> TravelTable:
    return table if factor == 1 or not factor > 0 else TravelTable(table.ids, table.values * factor)


@dataclass(frozen=True, kw_only=True)
class Roads:
    """Distances and times between spots, measured on one edition of a map for one height and weight of truck."""

    map: str
    edition: str
    truck_height: float
    truck_weight: float
    km: TravelTable
    minutes: TravelTable
    unreached: tuple[Unreached, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Everything that the workbook says about one day."""

    suppliers: tuple[Site, ...] = ()
    customers: tuple[Site, ...] = ()
    hubs: tuple[Hub, ...] = ()
    orders: tuple[Order, ...] = ()
    vehicles: tuple[Vehicle, ...] = ()
    settings: Settings = Settings()
    geographic: bool = False
    distances: TravelTable | None = None
    minutes: TravelTable | None = None
    roads: Roads | None = None

    @cached_property
    def roads_in_force(self) -> Roads | None:
        """None where a Distances sheet overrules the map. Tables measured for another truck have no legs."""
        roads, truck = self.roads, (self.settings.truck_height, self.settings.truck_weight)
        if roads is None or self.distances is not None or not self.geographic:
            return None
        if (roads.truck_height, roads.truck_weight) != truck:
            return replace(roads, km=NO_LEGS, minutes=NO_LEGS, unreached=())
        return replace(roads, minutes=_times(roads.minutes, self.settings.time_factor))

    @cached_property
    def sites_in_use(self) -> tuple[Site, ...]:
        """The suppliers and customers that have orders, and the hubs."""
        senders, receivers = {order.supplier for order in self.orders}, {order.customer for order in self.orders}
        suppliers = (site for site in self.suppliers if site.id in senders)
        return (*suppliers, *self.hubs, *(site for site in self.customers if site.id in receivers))

    @cached_property
    def supplier_by_id(self) -> Mapping[str, Site]:
        return {site.id: site for site in self.suppliers}

    @cached_property
    def customer_by_id(self) -> Mapping[str, Site]:
        return {site.id: site for site in self.customers}

    @cached_property
    def hub_by_id(self) -> Mapping[str, Hub]:
        return {hub.id: hub for hub in self.hubs}

    @cached_property
    def order_by_id(self) -> Mapping[str, Order]:
        return {order.id: order for order in self.orders}

    @cached_property
    def whole_units(self) -> bool:
        """Whether all quantities and capacities are whole numbers, so that the pieces of orders must be too."""
        amounts = [order.quantity for order in self.orders] + [vehicle.capacity for vehicle in self.vehicles]
        return all(amount == int(amount) for amount in amounts)

    @cached_property
    def _fleets(self) -> dict[str, tuple[Vehicle, ...]]:
        return {
            base.id: tuple(vehicle for vehicle in self.vehicles if vehicle.base in (None, base.id))
            for base in (*self.suppliers, *self.hubs)
        }

    def fleet(self, base: str) -> tuple[Vehicle, ...]:
        """The truck types at a supplier or hub."""
        return self._fleets.get(base, ())

    def vehicle_at(self, base: str, vehicle_type: str) -> Vehicle | None:
        """The Vehicles row that a trip of this type from this base uses."""
        return next((vehicle for vehicle in self.fleet(base) if vehicle.type == vehicle_type), None)

    def is_oversize(self, order: Order, base: str) -> bool:
        """Whether no single truck at this base could take the order, so that it may be divided."""
        return not any(vehicle.takes(order) for vehicle in self.fleet(base))

    def hubs_for(self, order: Order) -> tuple[Hub, ...]:
        """The hubs that the order's Mode and Hub allow."""
        if order.mode is Mode.DIRECT:
            return ()
        return tuple(hub for hub in self.hubs if order.hub in (None, hub.id))
