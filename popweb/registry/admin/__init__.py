"""The registry in the admin site. No model is registered until its admin checks memberships."""
