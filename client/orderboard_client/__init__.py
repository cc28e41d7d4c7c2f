"""The Orderboard client: the desks at which people play."""
