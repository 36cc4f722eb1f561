// Opens and closes a person's trains under their row. Without this, the link still opens them.
"use strict";
document.querySelectorAll("a.opens-trains").forEach(function (link) {
  const trains = document.getElementById(link.hash.slice(1));
  link.setAttribute("aria-expanded", "false");
  link.addEventListener("click", function (event) {
    event.preventDefault();
    const isOpen = trains.classList.toggle("open");
    trains.classList.toggle("closed", !isOpen);
    link.setAttribute("aria-expanded", String(isOpen));
  });
});
