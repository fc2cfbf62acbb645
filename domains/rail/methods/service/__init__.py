"""Deciding the service: a flow of vehicles proposes services, and the engine tries each."""
