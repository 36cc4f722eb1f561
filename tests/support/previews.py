"""Forms that show their consequences before they save."""

import re


def confirm(client, address, values, preview):
    """Sends the values again from the page that previewed them."""
    hidden = re.findall(r'name="(\w+)"[^>]* type="hidden" value="([^"]*)"', preview.text)
    return client.post(address, data=dict(hidden) | values, follow_redirects=True)
