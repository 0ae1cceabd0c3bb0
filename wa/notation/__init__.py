"""What users type and read: expression trees, their parser and printer, and translation to the kernels' types."""
