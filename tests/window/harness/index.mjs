// Drives the real app on a display, bus and home folder of its own:
//
//   const computer = await startComputer(t);
//   await computer.createVault();
//   const app = await computer.launch();
//   await app.unlock();
export { PASSWORD, startComputer } from './computer.mjs';
export { freePort, until } from './processes.mjs';
export { Key } from './webdriver.mjs';
