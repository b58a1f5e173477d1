"""The engines that hold rows. Each, with its driver, is imported on first use."""
