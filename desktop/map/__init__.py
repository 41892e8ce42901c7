"""The map: sites and trips in layers, with pan, zoom, hover and dragging."""
