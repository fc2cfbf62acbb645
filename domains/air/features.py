"""What an instance may have that some method cannot model, in the words of its refusal."""

PINS = "pins"
ISSUED = "an issued plan"

BEYOND_THE_THESIS = (PINS, ISSUED)
