"""Natural convection in porous media."""
