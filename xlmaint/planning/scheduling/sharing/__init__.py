"""Schedule systems that share set-ups or crews, or pay for downtime."""
