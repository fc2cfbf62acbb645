"""What the domains' compiled searches share: compilation, a heap and random numbers."""
