"""The equilibria of a model, face by face. `survey` runs it all; `face` shows the steps on one face."""
