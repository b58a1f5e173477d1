"""What the constraints of a schema say of a situation, without looking for an example."""
