"""Order and dependence: spares, ordered gates, triggers and restrictions."""
