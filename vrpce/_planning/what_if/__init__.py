"""The owner's questions: the saving, a customer's cost, a quote, and changes to the business."""
