"""Planning for passengers: their routes give the search its prices, and judge its plans."""
