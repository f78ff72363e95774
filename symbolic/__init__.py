"""Derive, verify and typeset results about ODE models. These names are the whole public API."""
