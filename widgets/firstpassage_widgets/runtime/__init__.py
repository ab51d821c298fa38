"""Running work beside a page: fair shares of the processor, and results that reach the browser."""
