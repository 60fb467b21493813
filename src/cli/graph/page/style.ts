/** The formatter lays out a template with this tag as CSS. */
export const css = String.raw;

/** The page's style sheet. An item's class sets `--tone`, which its dot or its card follows. */
export const STYLE: string = css`
  :root {
    color-scheme: light dark;
    --page: light-dark(#f6f7f9, #0f1216);
    --panel: light-dark(#ffffff, #171b21);
    --line: light-dark(#dde1e6, #2c333c);
    --text: light-dark(#1b1f24, #e4e8ed);
    --quiet: light-dark(#59636e, #9aa5b1);
    --wire: light-dark(#98a2ae, #5d6875);
    --blue: light-dark(#2f62b8, #79aaf7);
    --green: light-dark(#287a3c, #62c37c);
    --yellow: light-dark(#a87b1c, #dfb552);
    --red: light-dark(#c4281c, #ff8478);
    --violet: light-dark(#8250df, #b794f6);
  }
  .singleton {
    --tone: var(--blue);
  }
  .scoped {
    --tone: var(--green);
  }
  .transient {
    --tone: var(--yellow);
  }
  .faulty {
    --tone: var(--red);
  }
  .neutral {
    --tone: var(--quiet);
  }

  * {
    box-sizing: border-box;
  }
  html {
    scroll-padding-top: 64px;
  }
  body {
    margin: 0;
    background: var(--page);
    color: var(--text);
    font: 14px/1.45 system-ui, sans-serif;
  }
  main {
    max-width: 1280px;
    margin: auto;
    padding: 20px 24px 48px;
    overflow-wrap: anywhere;
  }
  h1 {
    margin: 0;
    font-size: 24px;
    letter-spacing: -0.01em;
  }
  h1:focus-visible {
    outline: none;
  }
  h2 {
    margin: 22px 0 8px;
    font-size: 15px;
  }
  h3 {
    margin: 0;
    font-size: inherit;
    font-weight: 600;
  }
  p {
    margin: 4px 0 0;
  }
  a {
    color: var(--blue);
    text-decoration: none;
  }
  a:hover {
    text-decoration: underline;
  }
  :focus-visible {
    outline: 2px solid var(--blue);
    outline-offset: 2px;
  }
  small,
  i,
  .quiet {
    color: var(--quiet);
    font-weight: normal;
  }
  small {
    font-size: inherit;
  }
  button,
  input {
    border: 1px solid var(--line);
    border-radius: 6px;
    color: inherit;
    font: inherit;
  }
  button {
    margin-top: 8px;
    padding: 4px 12px;
    background: var(--panel);
    cursor: pointer;
  }

  header {
    position: sticky;
    top: 0;
    z-index: 1;
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 8px 24px;
    padding: 9px max(24px, 50% - 616px);
    border-bottom: 1px solid var(--line);
    background: var(--panel);
  }
  .home {
    color: inherit;
    font-weight: 600;
  }
  .legend {
    display: flex;
    flex-wrap: wrap;
    gap: 0 16px;
    margin-left: auto;
    font-size: 13px;
  }
  [role="search"] {
    position: relative;
    flex: 1 1 200px;
    max-width: 520px;
  }
  input {
    width: 100%;
    padding: 6px 32px 6px 10px;
    background: var(--page);
  }
  input:focus-visible {
    outline-offset: -1px;
  }
  kbd {
    position: absolute;
    top: 7px;
    right: 8px;
    padding: 0 6px;
    border: 1px solid var(--line);
    border-radius: 4px;
    color: var(--quiet);
    font-size: 12px;
  }
  .results {
    position: absolute;
    inset: calc(100% + 6px) 0 auto;
    padding: 4px;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--panel);
    box-shadow: 0 8px 24px #0003;
  }
  .results ul {
    max-height: 60vh;
    margin: 0;
    padding: 0;
    overflow-y: auto;
  }
  .results li {
    display: flex;
    justify-content: space-between;
    gap: 16px;
    padding: 5px 8px;
    border-radius: 5px;
    overflow-wrap: anywhere;
    cursor: pointer;
  }
  .results li:hover,
  .results [aria-selected="true"] {
    background: color-mix(in srgb, var(--blue) 14%, transparent);
  }
  .results p {
    margin: 0;
  }
  .results p:not(:empty) {
    padding: 5px 8px;
  }

  .pair {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 0 24px;
  }
  .overview {
    grid-template-columns: minmax(0, 2fr) minmax(0, 3fr);
  }
  @media (width < 900px) {
    .pair {
      grid-template-columns: minmax(0, 1fr);
    }
  }
  .panel,
  .problem,
  .clean,
  .notice {
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--panel);
  }
  .panel {
    overflow-x: auto;
  }
  .clean,
  .notice,
  .problem {
    padding: 10px 14px;
  }
  .clean {
    color: var(--green);
  }
  .notice {
    margin: 0 0 16px;
  }

  .item {
    display: inline-flex;
    align-items: baseline;
    color: var(--text);
  }
  .item::before {
    content: "";
    flex: none;
    width: 8px;
    height: 8px;
    margin-right: 6px;
    border-radius: 50%;
    background: var(--tone);
  }
  .item.faulty {
    color: var(--red);
    font-weight: 600;
  }
  .badge {
    display: inline-block;
    margin-right: 4px;
    padding: 0 7px;
    border-radius: 10px;
    background: color-mix(in srgb, var(--red) 12%, transparent);
    color: var(--red);
    font-size: 12px;
    font-weight: 600;
    letter-spacing: 0;
    line-height: 20px;
  }
  h1 .badge {
    vertical-align: middle;
  }
  dl {
    display: flex;
    flex-wrap: wrap;
    gap: 4px 36px;
    margin: 10px 0 0;
  }
  dt,
  th {
    color: var(--quiet);
    font-size: 12px;
    font-weight: normal;
  }
  dd {
    margin: 0;
  }
  table {
    width: 100%;
    border-collapse: collapse;
  }
  th,
  td {
    padding: 5px 14px;
    text-align: left;
  }
  td {
    border-top: 1px solid var(--line);
  }
  th {
    white-space: nowrap;
  }
  td + td {
    overflow-wrap: normal;
    color: var(--quiet);
  }

  .problems {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 8px;
  }
  .problem {
    border-left: 3px solid var(--red);
  }
  summary {
    width: fit-content;
    color: var(--quiet);
    font-size: 13px;
    cursor: pointer;
  }
  pre {
    margin: 6px 0 0;
    font: 12px/1.5 ui-monospace, monospace;
    white-space: pre-wrap;
  }
  .trail {
    display: flex;
    flex-wrap: wrap;
    margin: 6px 0;
    padding: 0;
    list-style: none;
  }
  .trail li:not(:last-child)::after {
    content: "→";
    margin: 0 7px;
    color: var(--quiet);
  }
  .ways {
    padding: 4px 14px;
  }
`;
