"""A pandapower network as a draft study under IEC 60909."""
