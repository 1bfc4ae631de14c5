"""The physics: a problem goes in, a derivation and a verified field come out."""
