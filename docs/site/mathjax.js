window.MathJax = {
  options: {
    processHtmlClass: "math", // MyST hides the rest of the page from MathJax
    enableMenu: false, // it offers renderers that the site does not carry
  },
  startup: {
    // Setting the equations moves everything below them, so find the link's target again.
    async pageReady() {
      await MathJax.startup.defaultPageReady();
      if (performance.getEntriesByType("navigation")[0]?.type !== "navigate") return;
      await document.fonts.ready;
      const target = document.querySelector(":target");
      target?.closest("details")?.setAttribute("open", "");
      target?.scrollIntoView();
    },
  },
  // An unknown command is then marked as an error, which the browser tests look for.
  tex: { packages: { "[-]": ["noundefined", "noerrors"] } },
  // Centring reserves the width of the equation's number on both sides, which a long one cannot spare.
  chtml: {
    displayAlign: "left",
    displayIndent: matchMedia("(max-width: 46em)").matches ? "0" : "1.5em",
  },
};
