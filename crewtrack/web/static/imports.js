// Sends files as soon as they are chosen. Without this script, the form's button does the same.
"use strict";
document.querySelectorAll("form.drop input[type=file]").forEach(function (input) {
  input.addEventListener("change", function () {
    if (input.files.length) input.form.submit();
  });
});
