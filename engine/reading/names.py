"""The other names that sheets, headers and settings usually go by.

Each entry is "usual names | weak names". A weak name counts only where no column has a better one.
"""

from engine.reading.values import folded

Names = dict[str, tuple[str, int]]  # a folded name -> (field, rank); the lowest rank wins
OWN, USUAL, WEAK, MISSPELT = range(4)


def _names(**fields: str) -> Names:
    names: Names = {}
    for field, spellings in fields.items():
        for rank, group in enumerate(spellings.split("|"), USUAL):
            names |= {folded(name): (field, rank) for name in group.split(",") if name.strip()}
    return names


SHEETS = _names(
    Suppliers="suppliers, supplier, vendors, vendor, shippers, senders, sellers, ship from, lieferanten, fournisseurs,"
    "proveedores, fornecedores, leveranciers, fornitori | origins, sources, plants, factories, pickups",
    Customers="customers, customer, clients, consignees, receivers, ship to, ship tos, kunden, clientes, klanten,"
    "clienti | destinations, stores, shops, outlets, delivery points",
    Hubs="hubs, hub, cross docks, cross dock, xdock, xdocks | depots, depot, terminals, dc, dcs, warehouses,"
    "warehouse, distribution centres, distribution centers",
    Sites="sites, locations, places, addresses, address book, standorte",
    Orders="orders, order, shipments, shipment, consignments, aufträge, bestellungen, commandes, pedidos, ordini |"
    "deliveries, loads, jobs, demand, demands, bookings, flows, quantities",
    Vehicles="vehicles, vehicle, trucks, truck, fleet, lorries, fahrzeuge, véhicules, vehículos, veículos, frota,"
    "voertuigen | vans, equipment",
    Settings="settings, setting, parameters, options, einstellungen, paramètres | config, configuration, setup",
    Distances="distances, distance, km, kms, kilometres, kilometers, miles, entfernungen, distancias",
    Minutes="minutes, travel times, travel time, driving times, drive times, drive time, time matrix, fahrzeiten |"
    "times, durations",
)

_NOTES = "note, comments, comment, remarks, remark, instructions, special instructions, delivery instructions,"
_NOTES += "delivery notes, driver notes, memo, bemerkung, bemerkungen, remarques, notas, observações, observaciones"

SITE = _names(
    id="code, site id, site code, location id, location code, account, account no, account number, identifier, key,"
    "kundennummer, kundennr, código | no, nr, number, num, ref, reference, site, location",
    name="site name, location name, company, company name, firm, business, naam, nom, nome, nombre, firma |"
    "description, label",
    latitude="lat, gps lat, gps latitude, geo lat, breite, breitengrad, latitud, latitudine, breedtegraad",
    longitude="lon, lng, long, gps lon, gps lng, gps long, gps longitude, geo lon, geo lng, länge, längengrad,"
    "longitud, longitudine, lengtegraad",
    x="x km, x coord, x coordinate, coord x, pos x, x pos, x position | easting, east",
    y="y km, y coord, y coordinate, coord y, pos y, y pos, y position | northing, north",
    coordinates="coordinates, coords, gps, lat lon, lat long, lat lng, latitude longitude, gps coordinates,geolocation",
    address="street, street address, addr, address 1, address 2, address 3, address line 1, address line 2, straße,"
    "adresse, adres, dirección, endereço, indirizzo",
    postcode="zip, zip code, postal code, postal, plz, cep, cp, code postal, código postal",
    city="town, town city, locality, ort, stadt, ville, cidade, ciudad, plaats, città | place, suburb",
    country="country code, land, pays, país",
    opens="open, opening, opening time, open time, opens at, open from, window start, window from, window open,"
    "time window start, time window from, tw start, time from, from time, earliest, earliest time, ready time,"
    "earliest arrival, öffnet | from, start, start time, von, ready",
    closes="close, closing, closing time, close time, closes at, open until, open to, window end, window to,"
    "window close, time window end, time window to, tw end, time to, to time, latest, latest time, due time,"
    "latest arrival, schließt | until, till, to, end, end time, bis, deadline",
    hours="opening hours, opening times, open hours, time window, window, business hours, öffnungszeiten | hours, slot",
    stop_minutes="stop time, stop min, stop mins, stop duration, service time, service minutes, service min,"
    "service mins, service duration, dwell time, minutes per stop, time per stop | unloading time, unload time,"
    "unloading minutes, loading time, loading minutes, dwell",
    minutes_per_unit="min per unit, mins per unit, minutes per pallet, min per pallet, mins per pallet, min unit,"
    "min pallet, minutes unit, minutes pallet, time per unit, time per pallet",
    notes=_NOTES,
)
HUB = SITE | _names(
    cut_off="cut off time, last arrival, inbound cut off",
    transfer_minutes="transfer, transfer time, transfer min, transfer mins, cross dock time, sorting time, sort time",
    handling_cost="handling, handling cost per unit, handling cost per pallet, handling fee, cost per unit,"
    "cost per pallet",
    fixed_cost="fixed costs, daily cost, cost per day, day cost, fixed cost per day",
)
SITE_ROLE = _names(role="role, type, kind, site type, location type | category")

# The words for a site in an order. Joined with a SITE name they head the columns of a flat export: "Origin lat".
ROLES = _names(
    supplier="supplier, suppliers, ship from, vendor, shipper, sender, seller, consignor, origin, pickup, pickup from,"
    "collect from, lieferant, absender, fournisseur, expéditeur, proveedor, fornecedor, leverancier, fornitore,"
    "origem, origen | from, source, collection, loading, plant, factory, orig, von",
    customer="customer, customers, ship to, deliver to, consignee, receiver, recipient, destination, client, kunde,"
    "empfänger, destinataire, cliente, klant, destino | to, dest, delivery, drop, drop off, unloading, store, shop,"
    "cust, buyer, outlet, nach",
    hub="hub, via hub, cross dock, xdock | depot, via, terminal, dc, warehouse",
)
ORDER = _names(
    id="order id, order no, order nr, order number, order num, order ref, order reference, order, order code, auftrag,"
    "auftragsnummer, auftragsnr, commande, pedido | shipment, shipment id, shipment no, shipment number, consignment,"
    "consignment no, reference, ref, po, po number, po no, job, job no, job number, delivery no, delivery number,"
    "delivery id, load id, load no, booking, booking no, sales order, invoice, invoice no,"
    "no, nr, number",
    quantity="qty, pallets, pallet, plts, plt, pallet count, pallet qty, no of pallets, number of pallets, order qty,"
    "order quantity, total pallets, pallet spaces, demand, menge, paletten, quantité, palettes, cantidad, palets,"
    "quantidade, paletes, qtd, qtde, aantal, quantità | units, pieces, pcs, cases, cartons, boxes, parcels, packages,"
    "colli, cages, roll cages, load, volume, amount, spaces, ldm, m3, cbm, anzahl",
    weight="kg, kgs, wt, gross weight, total weight, order weight, gross kg, gewicht, poids, peso |"
    "mass, net weight, tonnes, tons, lbs",
    mode="shipping mode, ship mode, delivery mode, routing, direct or hub, direct hub | route type, method, way",
    priority="prio, order priority, priorität, priorité, prioridad, prioridade | urgency, urgent",
    notes=f"{_NOTES}, order notes",
)
VEHICLE = _names(
    type="vehicle type, truck type, vehicle, truck, lorry, vehicle name, truck name, typ, fahrzeug, véhicule, tipo |"
    "name, id, vehicle id, truck id, registration, reg, plate, model, class, description",
    capacity="cap, pallets, max pallets, pallet capacity, pallet spaces, truck capacity, vehicle capacity, max units,"
    "max quantity, max qty, kapazität, capacité, capacidad, capacidade, capaciteit | size, spaces, units, volume",
    max_weight="maximum weight, weight limit, weight capacity, payload, max payload, max kg, max wt, nutzlast |"
    "weight, kg, max load",
    base="depot, home, home base, home depot, based at, base id, depot id, start depot | location, site, hub, supplier",
    count="number of trucks, no of trucks, number of vehicles, no of vehicles, number available, how many, fleet size,"
    "truck count, vehicle count, anzahl | available, trucks, vehicles, number, qty, quantity",
    cost_per_km="cost km, per km, km cost, rate per km, rate km, km rate, price per km, eur km, cost per kilometre,"
    "cost per kilometer, variable cost, cost per mile",
    cost_per_trip="cost trip, per trip, trip cost, fixed cost, cost per route, cost per tour, price per trip",
    available_from="available from, shift start, shift from, start, start time, starts, earliest start, earliest, von",
    available_until="available until, available to, shift end, shift until, shift to, end, end time, ends, to, till,"
    "latest return, latest end, latest, bis",
    shift="shift, shift hours, working hours",
    max_hours="maximum hours, max hrs, max duration, max time, max trip hours, max trip time, max shift, hours limit,"
    "longest trip, shift length, max minutes | hours",
)
SETTING = _names(
    speed="average speed, avg speed, truck speed, km h, geschwindigkeit, vitesse",
    road_factor="detour factor, circuity, circuity factor, distance factor",
    split_orders="split, splitting, allow split, allow splits, split allowed, split deliveries",
    day_starts="day start, start of day, start time, first departure",
    unit="units, quantity unit",
)
LEG = _names(
    origin="from, origin, from id, from site",
    destination="to, destination, to id, to site",
    km="km, distance, kms, kilometres, kilometers, road km, miles",
    minutes="minutes, min, mins, time, travel time, driving time, duration",
)

# Units that a header may end in, by what they measure, each with its size.
WEIGHTS = {"kg": 1.0, "kgs": 1.0, "g": 0.001, "lb": 0.45359237, "lbs": 0.45359237}
WEIGHTS |= dict.fromkeys(["t", "ton", "tons", "tonne", "tonnes"], 1000.0)
DURATIONS = dict.fromkeys(["min", "mins", "minutes"], 1.0) | dict.fromkeys(["h", "hr", "hrs", "hours"], 60.0)
DURATIONS |= dict.fromkeys(["s", "sec", "secs", "seconds"], 1 / 60)
LENGTHS = {"km": 1.0} | dict.fromkeys(["m", "metres", "meters"], 0.001)
LENGTHS |= dict.fromkeys(["mi", "mile", "miles", "mph"], 1.609344)
LOADS = dict.fromkeys(["pallets", "pallet", "plt", "plts"], "pallets") | {"m3": "m³", "cbm": "m³", "ldm": "ldm"}
LOADS |= {name: name for name in ("cases", "cartons", "boxes", "parcels", "cages", "litres")}
OTHER_UNITS = {"units", "eur", "usd", "gbp", "deg", "degrees", "wgs84", "hhmm", "kmh"}
