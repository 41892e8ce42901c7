"""The default method: ruin and recreate over modes and trips together, compiled with numba."""
